// The PC's files, the instruction count and executable memory on the Xtensa. startup.s calls start and fault.
#include <fcntl.h>
#include <string.h>
#include <unistd.h>
#include "py/gc.h"
#include "py/mperrno.h"
#include "py/persistentcode.h"
#include "py/runtime.h"
#include "cpu.h"

#define CODE ((char *)0x100000)
#define CODE_MAX (1 << 20)
#define CODE_VIEW 0x20000000 // added to an address, gives the view that acts like the ESP32's executable RAM
#define CODE_LOAD_COST 40 // instructions that startup.s adds to a load from native code
uint32_t code_loads[4]; // for startup.s: a count, then room for three registers
int errno;

enum { SYS_EXIT = 1, SYS_READ = 3, SYS_WRITE, SYS_OPEN, SYS_CLOSE, SYS_ARGV = 1002 };
int host_call(int operation, intptr_t a, intptr_t b, intptr_t c);
void spill(void);

int open(const char *path, int flags, ...) {
    errno = MP_ENOENT;
    return host_call(SYS_OPEN, (intptr_t)path, 0, 0);
}
ssize_t read(int fd, void *buffer, size_t size) { return host_call(SYS_READ, fd, (intptr_t)buffer, size); }
ssize_t write(int fd, const void *buffer, size_t size) { return host_call(SYS_WRITE, fd, (intptr_t)buffer, size); }
int close(int fd) { return host_call(SYS_CLOSE, fd, 0, 0); }
void _exit(int status) { for (;;) host_call(SYS_EXIT, status, 0, 0); }

// Debian's libgcc leaves out what the ESP8266 has in ROM. The rest is in libgcc.s.
uint64_t __udivdi3(uint64_t a, uint64_t b) {
    uint64_t quotient = 0;
    for (int i = __builtin_clzll(b) - __builtin_clzll(a | 1); i >= 0; i--) {
        quotient <<= 1;
        if (a >= (b << i)) {
            a -= b << i;
            quotient++;
        }
    }
    return quotient;
}
uint64_t __muldi3(uint64_t a, uint64_t b) { return b ? ((b & 1) ? a : 0) + __muldi3(a << 1, b >> 1) : 0; }

// With qemu -icount shift=5, an instruction is 32 ns of virtual time. CCOUNT ticks every 25 ns,
// so it wraps unseen only if 3.3e9 instructions pass between two calls.
uint64_t cpu_instructions(void) {
    static uint64_t ticks, loads;
    uint32_t now;
    __asm volatile ("rsr %0, ccount" : "=a" (now));
    ticks += now - (uint32_t)ticks;
    loads += code_loads[0];
    code_loads[0] = 0;
    return (ticks * 25 + 31) / 32 - loads * CODE_LOAD_COST;
}

// As on the ESP32, native code leaves the heap and is never freed.
void *commit_code(void *code, size_t size, void *relocations) {
    static size_t used;
    if (used + size > CODE_MAX) {
        m_malloc_fail(size);
    }
    char *home = CODE + used;
    used += (size + 3) & ~3;
    if (relocations) {
        mp_native_relocate(relocations, code, (uintptr_t)home + CODE_VIEW);
    }
    return (char *)memcpy(home, code, size) + CODE_VIEW;
}

void gc_collect(void) {
    gc_collect_start();
    spill();
    uint32_t *lowest;
    __asm volatile ("mov %0, sp" : "=a" (lowest));
    lowest -= 4; // the caller's registers are kept just below the stack pointer
    gc_collect_root((void **)lowest, CPU_STACK_TOP - lowest);
    gc_collect_end();
}

void start(void) {
    static char *argv[4096]; // pointers, then their text
    host_call(SYS_ARGV, (intptr_t)argv, 0, 0);
    _exit(run_script(argv[0]));
}

void fault(int cause, uint32_t pc, uint32_t address) {
    const char *what = cause == 0 ? "illegal instruction" : cause == 9 ? "unaligned access"
        : cause == 28 ? "narrow load from native code" : cause == 29 ? "store to native code" : "exception";
    mp_printf(&mp_plat_print, "CPU fault: %s (cause %d, pc %08x, address %08x)\n", what, cause, pc, address);
    _exit(EXIT_CPU_FAULT);
}
