/*
 * Private memory, from the bottom: trap table, code, constants, variables, then the heap growing up
 * to meet the stack, which starts at the top of however much memory the machine has.
 */

#include "layout.h"

OUTPUT_ARCH(sparc)
ENTRY(__aw_entry)
EXTERN(__aw_entry)

__aw_slice_header_bytes = SLICE_HEADER_BYTES;

PHDRS
{
  private PT_LOAD FLAGS(7);
  thread PT_TLS;
  shared PT_LOAD FLAGS(6);
}

SECTIONS
{
  .text AW_RESET_ADDRESS : {
    KEEP(*(.trap_table))
    KEEP(*(.patchable_table))
    *(.text .text.*)
  } :private

  .rodata : { *(.rodata .rodata.*) }

  .init_array : ALIGN(4) {
    __init_array_start = .;
    KEEP(*(.preinit_array))
    KEEP(*(SORT_BY_INIT_PRIORITY(.init_array.*) SORT_BY_INIT_PRIORITY(.ctors.*)))
    KEEP(*(.init_array .ctors))
    __init_array_end = .;
  }

  .fini_array : ALIGN(4) {
    __fini_array_start = .;
    KEEP(*(SORT_BY_INIT_PRIORITY(.fini_array.*) SORT_BY_INIT_PRIORITY(.dtors.*)))
    KEEP(*(.fini_array .dtors))
    __fini_array_end = .;
  }

  .data : { *(.data .data.*) } :private

  /* main uses the thread-local variables in place. The ABI points %g7 at their aligned end. */
  __aw_thread_alignment = MAX(4, MAX(ALIGNOF(.tdata), ALIGNOF(.tbss)));
  . = ALIGN(__aw_thread_alignment);
  __aw_thread_locals = .;
  .tdata : { *(.tdata .tdata.*) } :private :thread
  .tbss : { *(.tbss .tbss.* .tcommon) } :private :thread
  . = ALIGN(ADDR(.tbss) + SIZEOF(.tbss), MAX(1, MAX(ALIGNOF(.tdata), ALIGNOF(.tbss))));
  .main_thread : { KEEP(*(.main_thread)) } :private

  .bss : { *(.bss .bss.* COMMON) } :private

  /* The software directory: a power of two of hash buckets, then room for its records. */
  PROVIDE(__aw_directory_bytes = 0);
  __aw_directory_mask = (1 << LOG2CEIL(MAX(1, __aw_directory_bytes / 64))) - 1;
  .directory (NOLOAD) : ALIGN(4) {
    __aw_directory_buckets = .;
    . += 4 * (__aw_directory_mask + 1);
    __aw_directory_records = .;
    . += __aw_directory_bytes;
    __aw_directory_end = .;
  } :private

  /* Counted here so that a program which leaves no room for a stack is refused. */
  .stack (NOLOAD) : ALIGN(AW_LINE_BYTES) {
    __aw_heap_start = .;
    . += STACK_GUARD_BYTES + MINIMUM_STACK_BYTES;
  } :private

  . = AW_SHARED_BASE + SLICE_HEADER_BYTES;
  .persistent : { *(.persistent .persistent.*) } :shared
  __aw_shared_end = .;
  /* How far into the other slices a program linked with -DAW_SPREAD reaches. */
  __aw_spread_end = MAX(SLICE_HEADER_BYTES, DEFINED(__aw_spread_bytes) ? ABSOLUTE(__aw_spread_bytes) : 0);

  /DISCARD/ : { *(.note .note.* .comment .eh_frame) }
}
