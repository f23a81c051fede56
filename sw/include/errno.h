/* Error numbers. */

#ifndef _ERRNO_H
#define _ERRNO_H

extern __thread int __aw_errno __attribute__((__tls_model__("local-exec")));
#define errno __aw_errno

#define ENOMEM 12
#define EINVAL 22
#define EDOM 33
#define ERANGE 34
#define EOVERFLOW 75
#define EILSEQ 84

#endif
