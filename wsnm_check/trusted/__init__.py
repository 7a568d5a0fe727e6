"""All that has to be right for a saved theorem to be true. It runs no solver and no spec file.

In the order in which to read it:

    statements    what a theorem says: syntax trees, and the setting that they range over
    notation      how a statement is printed
    definitions   what the words mean, what is assumed of an instance, and the scan's rules
    translation   from a statement to first-order logic
    counting      the rule that bounds the length of a run, and its arithmetic
    obligations   the induction: which first-order questions prove a statement
    smtlib, clause_form, first_order, clausal
                  the kernels, which check the proof of one such question
    theorems      a statement, every obligation of which the kernel has checked
    saved_proofs  reading theorems from a folder
"""
