int rt_extra(void) { return 1; }
