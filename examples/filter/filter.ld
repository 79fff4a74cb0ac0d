/* Everything lies in the C6457's L2, with the vectors at the boot address. */
ENTRY(_c_int00)

SECTIONS
{
  . = 0x00800000;
  .vectors : { KEEP(*(.vectors)) }
  .text : { *(.text .text.*) . = ALIGN(32); }
  .const : { *(.const .const.*) }

  . = 0x00810000;
  .fardata : { *(.fardata .fardata.* .data) }
  .neardata : ALIGN(8) { __c6xabi_DSBT_BASE = .; *(.neardata .rodata) }
  .bss : ALIGN(8) { __zero_start = .; *(.bss .scommon) }
  .far : { *(.far COMMON) . = ALIGN(4); __zero_end = .; }
  .stack (NOLOAD) : ALIGN(8) { . += 0x1000; __stack_top = . - 8; }
  /DISCARD/ : { *(.c6xabi.exidx* .c6xabi.extab* .comment) }
}
