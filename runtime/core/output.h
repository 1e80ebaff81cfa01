/* Buffered output that arrives.
 *
 * Writing goes through stdio, which native packages share, so it is quick and in
 * order. Three things keep the buffer from hiding anything:
 *  - a thread flushes standard output shortly after something is written to it;
 *  - a signal that would end the program flushes every stream first;
 *  - standard output with no reader ends the program, even if SIGPIPE is ignored.
 *
 * Use these in place of fwrite and fflush: a signal must know when stdio is busy. */
#ifndef RT_OUTPUT_H
#define RT_OUTPUT_H

#include <stdbool.h>
#include <stdio.h>

/* Both give false and set errno when the stream has failed. */
bool rt_write_stream(FILE *stream, const char *data, size_t length);
bool rt_flush_stream(FILE *stream);

/* Writes the text and a line end to standard output. rt_exit reports a failure. */
void rt_write_line(const char *data, size_t length);

#endif
