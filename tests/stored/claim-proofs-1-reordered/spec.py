from wsnm_check.language import claim, forall


@claim("out-of-order", using=[])
def out_of_order(instance):
    last = instance.n1 * instance.n2 >= instance.n1
    second = forall(instance.ssnms, lambda matching: matching.is_wsnm)
    first = forall(instance.ssnms, lambda matching: matching.is_noncrossing)
    return first & second & ((instance.n2 > 3) | last)
