/* A program's own part in the LimitLESS directory. */

#ifndef _ALEWIFE_DIRECTORY_H
#define _ALEWIFE_DIRECTORY_H

/*
 * Told of a node's request for a line, before it is served. It can interrupt anything, the library
 * included, so it may touch only private memory of its own, and call only aw_directory_watch.
 */
typedef void (*aw_directory_handler_t)(void *__line, int __node, int __is_write);

/* Puts the line that holds this address in Trap-Always. Call it on the line's home. Null ends it.
 */
void aw_directory_watch(const volatile void *__address, aw_directory_handler_t);

#endif
