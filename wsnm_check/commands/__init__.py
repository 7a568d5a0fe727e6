"""The public functions, and the command line that is made from them."""
