// A Cortex-M7 on QEMU's mps2-an500. link.ld describes its memory.
#define CPU_HEAP ((char *)0x60000000)
#define CPU_STACK_TOP ((uint32_t *)0x20400000)
#define MICROPY_EMIT_THUMB 1
#define MICROPY_EMIT_INLINE_THUMB 1
#define MICROPY_MAKE_POINTER_CALLABLE(p) ((void *)((uintptr_t)(p) | 1))
#define MICROPY_HW_BOARD_NAME "mps2-an500"
#define MICROPY_HW_MCU_NAME "Cortex-M7"
