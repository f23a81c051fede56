/* The kernel and the programs' images share the lowest MiB. The rest of it is frames. */

OUTPUT_ARCH(sparc)
ENTRY(trap_table)

PHDRS
{
  private PT_LOAD FLAGS(7);
  shared PT_LOAD FLAGS(6);
}

SECTIONS
{
  .text 0 : { KEEP(*(.trap_table)) *(.text .text.*) } :private
  .data : { *(.rodata .rodata.* .data .data.* .bss .bss.* COMMON) }

  __aw_directory_mask = (1 << LOG2CEIL(MAX(1, __aw_directory_bytes / 64))) - 1;
  .directory : ALIGN(4) {
    __aw_directory_buckets = .;
    . += 4 * (__aw_directory_mask + 1);
    __aw_directory_records = .;
    . += __aw_directory_bytes;
    __aw_directory_end = .;
  }

  .images : { *(.private_images) }
  kernel_end = ALIGN(page_bytes);
  ASSERT(kernel_end < unmapped_bytes, "the programs do not fit in the kernel's MiB")

  .shared shared_base : { *(.shared_images) } :shared
  kernel_shared_end = ADDR(.shared) + SIZEOF(.shared);

  /DISCARD/ : { *(.note .note.* .comment .eh_frame) }
}
