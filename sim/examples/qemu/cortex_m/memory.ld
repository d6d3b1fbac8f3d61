/* All three machines start from address 0, and have at least this much. */
MEMORY {
  flash (rx) : ORIGIN = 0, LENGTH = 64K
  ram (rw) : ORIGIN = 0x20000000, LENGTH = 16K
}

ENTRY(reset)

SECTIONS {
  .text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) } > flash
  .data : { ram_start = .; *(.data*) data_end = .; } > ram AT > flash
  .bss : { *(.bss*) bss_end = .; } > ram
  /DISCARD/ : { *(.ARM.exidx*) }
}

data_in_flash = LOADADDR(.data);
stack_top = ORIGIN(ram) + LENGTH(ram);
