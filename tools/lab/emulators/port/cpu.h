// What main.c and the code for each processor give one another.
// A processor also supplies open, read, write, close, _exit and gc_collect.
#pragma once
#include <stdint.h>

// In cpu.c: the number of instructions run so far.
uint64_t cpu_instructions(void);

// In main.c: takes the command line "HEAP_BYTES SCRIPT", and returns the exit status.
int run_script(char *command_line);

enum { EXIT_UNCAUGHT = 3, EXIT_CPU_FAULT = 4 };
