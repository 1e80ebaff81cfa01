/* The slow paths of the mixed form. */
#include "mixed.h"

#include "error.h"

rt_mixed rt_mixed_apply(rt_operator *operator, rt_mixed left, rt_mixed right, rt_site site) {
  return rt_mixed_of(operator(rt_mixed_value(left), rt_mixed_value(right), site));
}

bool rt_mixed_relate(rt_relation *relation, rt_mixed left, rt_mixed right, rt_site site) {
  return relation(rt_mixed_value(left), rt_mixed_value(right), site);
}

rt_mixed rt_mixed_send(rt_mixed receiver, rt_selector selector, rt_site site) {
  return rt_mixed_of(rt_send0(rt_mixed_value(receiver), selector, site));
}

double rt_boxed_operand(rt_value operand, rt_operator *operator, rt_site site) {
  if (!rt_is_number(operand)) operator(rt_float(1), operand, site);
  return rt_number_value(operand);
}

void rt_divided_by_zero(rt_site site) {
  rt_here = site;
  rt_fail("division by zero");
}
