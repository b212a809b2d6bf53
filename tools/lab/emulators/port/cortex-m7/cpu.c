// Start-up and the instruction count on the Cortex-M7. Newlib reaches the PC's files through semihosting.
#include <unistd.h>
#include "py/gc.h"
#include "py/mpstate.h"
#include "shared/runtime/gchelper.h"
#include "cpu.h"

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define COUNTER_100_HZ REGISTER(0x40028014)
#define COUNTER_25_MHZ REGISTER(0x40028018)
#define COPROCESSOR_ACCESS REGISTER(0xE000ED88)
#define SYS_GET_CMDLINE 0x15

// With qemu -icount shift=7, an instruction is 128 ns of virtual time. The fast counter ticks every 40 ns,
// and the slow one extends it past 32 bits. There are no interrupts, so nothing else is counted.
uint64_t cpu_instructions(void) {
    uint64_t coarse = (uint64_t)COUNTER_100_HZ * 250000;
    uint64_t ticks = coarse + (int32_t)(COUNTER_25_MHZ - (uint32_t)coarse);
    return (ticks * 5 + 8) >> 4;
}

void gc_collect(void) {
    gc_collect_start();
    gc_helper_collect_regs_and_stack();
    gc_collect_end();
}

void *_sbrk(int size) {
    extern char end[];
    static char *next = end;
    next += size;
    return next - size;
}

static char *command_line(void) {
    static char line[1024];
    struct { char *text; int size; } block = { line, sizeof line };
    register int operation __asm("r0") = SYS_GET_CMDLINE;
    register void *argument __asm("r1") = &block;
    __asm volatile ("bkpt 0xab" : "+r" (operation) : "r" (argument) : "memory");
    return line;
}

void reset(void) {
    extern void initialise_monitor_handles(void);
    COPROCESSOR_ACCESS = 0xf << 20; // turns the FPU on
    __asm volatile ("isb");
    initialise_monitor_handles();
    _exit(run_script(command_line()));
}

static void fault(void) {
    write(1, "CPU fault\n", 10);
    _exit(EXIT_CPU_FAULT);
}

__attribute__((section(".vectors"), used)) static void *const vectors[] = {
    CPU_STACK_TOP, reset, fault, fault, fault, fault, fault,
};
