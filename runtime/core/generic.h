/* Operations on values of any kind, and the global functions. */
#ifndef RT_GENERIC_H
#define RT_GENERIC_H

#include "str.h"

extern bool rt_strict;

bool rt_equal(rt_value left, rt_value right, rt_site site);

rt_value rt_index(rt_value receiver, rt_value index, rt_site site);
void rt_set_index(rt_value receiver, rt_value index, rt_value value, rt_site site);

/* The same with an interned key. For a dictionary they note the key's position. */
rt_value rt_index_noting(rt_value receiver, rt_value key, uint32_t *position, rt_site site);
void rt_set_index_noting(rt_value receiver, rt_value key, rt_value value, uint32_t *position, rt_site site);

/* `for`: call rt_next with positions 0, 1, 2... until it gives RT_MISSING. The
 * source is the array itself, or else an iterator. */
rt_value rt_iterate(rt_value iterable, rt_site site);
rt_value rt_next(rt_value source, size_t position, rt_site site);

void rt_buffer_display(rt_buffer *buffer, rt_value value);
rt_value rt_display(rt_value value, rt_site site);

/* A value that will display later as this one does now. */
rt_value rt_snapshot(rt_value value, rt_site site);

/* Under --strict: `witness` is the last value but nil of the variable `name`.
 * Raises unless `value` is nil or of its kind, and gives the new witness. */
rt_value rt_keep_kind(rt_value witness, rt_value value, rt_value name, rt_site site);

rt_value rt_interpolate(size_t count, const rt_value *parts, rt_site site);

/* The global function NAME is rt_builtin_NAME; `error` is rt_make_error. */
rt_value rt_builtin_print(rt_value value, rt_site site);
rt_value rt_builtin_println(rt_value value, rt_site site);
rt_value rt_builtin_inspect(rt_value value, rt_site site);
rt_value rt_builtin_exit(rt_value status, rt_site site);
rt_value rt_builtin_args(rt_site site);
rt_value rt_builtin_env(rt_value name, rt_site site);
rt_value rt_builtin_panic(rt_value message, rt_site site);
rt_value rt_builtin_assert(rt_value condition, rt_site site);
rt_value rt_builtin_assert_equal(rt_value expected, rt_value actual, rt_site site);
rt_value rt_builtin_chr(rt_value code, rt_site site);
rt_value rt_builtin_ord(rt_value text, rt_site site);
rt_value rt_builtin_equal(rt_value left, rt_value right, rt_site site);
rt_value rt_builtin_bytes(rt_value array, rt_site site);
rt_value rt_builtin_bytes_of(rt_value text, rt_site site);
rt_value rt_builtin_bytes_text(rt_value bytes, rt_site site);
rt_value rt_builtin_bytes_array(rt_value bytes, rt_site site);
rt_value rt_builtin_bytes_concat(rt_value left, rt_value right, rt_site site);
rt_value rt_builtin_bytes_slice(rt_value bytes, rt_value from, rt_value to, rt_site site);

#endif
