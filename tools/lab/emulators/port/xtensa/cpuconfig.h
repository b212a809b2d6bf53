// An Xtensa with register windows, as the ESP32 has, on QEMU's sim. link.ld describes its memory.
#define CPU_HEAP ((char *)0x1000000)
#define CPU_STACK_TOP ((uint32_t *)0x600000)
void *commit_code(void *code, size_t size, void *relocations);
#define MP_PLAT_COMMIT_EXEC commit_code
#define MICROPY_EMIT_XTENSAWIN 1
#define MICROPY_EMIT_INLINE_XTENSA 1
#define MICROPY_NLR_SETJMP 1
#define MICROPY_HW_BOARD_NAME "sim"
#define MICROPY_HW_MCU_NAME "de233_fpu"
