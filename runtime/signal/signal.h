/* Signals, as values on channels. A handler only notes its signal and makes a
 * descriptor readable; signal.c does the rest between two steps of the program.
 * posix.c and windows.c define the rt_os functions. */
#ifndef RT_SIGNAL_H
#define RT_SIGNAL_H

#include "rt.h"

#define RT_SIGNALS(X) X(INT) X(TERM) X(HUP) X(QUIT) X(USR1) X(USR2) X(WINCH)

#define RT_SIGNAL_CONSTANT(name) RT_SIGNAL_##name,
typedef enum { RT_SIGNALS(RT_SIGNAL_CONSTANT) RT_SIGNAL_COUNT } rt_signal;

/* Safe in a handler, and on any thread. */
void rt_signal_arrived(rt_signal signal);

/* A new descriptor, which rt_os_ring makes readable until rt_os_silence; -1 on failure. */
intptr_t rt_os_open_bell(void);
void rt_os_ring(void);
void rt_os_silence(void);

/* Starts catching a signal, or gives it back the effect that it had. */
void rt_os_catch(rt_signal signal, bool catches);

/* Process 0 is this one. Sets errno on failure. */
bool rt_os_send_signal(rt_signal signal, int64_t process);

#endif
