"""Files that hold only numbers: a header of counts, then a row for each person."""
