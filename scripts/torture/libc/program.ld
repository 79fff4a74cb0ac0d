/* Everything in the C6457's DDR2, since some programs want megabytes of data or stack. */
ENTRY(_c_int00)

SECTIONS
{
  .text 0xE0000000 : { *(.text.start) *(.text .text.*) . = ALIGN(32); }
  .const : { *(.const .const.*) }
  .fardata : { *(.fardata .fardata.* .data .data.*) }
  .neardata : ALIGN(8) { __c6xabi_DSBT_BASE = .; *(.neardata .neardata.* .rodata .rodata.*) }
  .bss : { *(.bss .bss.* .scommon) }
  .far : { *(.far .far.* COMMON) }
  __heap_start = 0xF0000000;
  __stack_top = 0xFFFF0000;
  /DISCARD/ : { *(.c6xabi.exidx* .c6xabi.extab*) }
}
