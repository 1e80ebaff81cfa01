#include "rt.h"

/* An array of `times` copies of the items of `pattern`. */
rt_value rtp_image_repeat(rt_value pattern, rt_value times) {
  const rt_array *items = rt_as_array(rt_want_array(pattern, "image: pattern"));
  uint64_t count = (uint64_t)rt_want_int(times, "image: count");
  if (count > RT_MAX_LENGTH || count * items->length > RT_MAX_LENGTH) rt_fail("image: count out of range");
  rt_value result = rt_array_new((size_t)count * items->length);
  rt_array *array = rt_as_array(result);
  while (count-- > 0) {
    for (size_t i = 0; i < items->length; i++) array->items[array->length++] = items->items[i];
  }
  return result;
}
