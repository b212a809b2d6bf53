/* mps2-an500: 4 MiB at 0 (program), 4 MiB at 0x20000000 (stack), 16 MiB at 0x60000000 (GC heap) */
ENTRY(reset)
SECTIONS {
  . = 0;
  .text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) }
  .ARM.exidx : { *(.ARM.exidx*) }
  .data 0x200000 : { *(.data*) }
  .bss : { *(.bss*) *(COMMON) }
  end = ALIGN(8);
}
