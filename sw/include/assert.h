/* Assertions. There is no include guard, because each inclusion looks at NDEBUG again. */

#undef assert

#ifdef NDEBUG
#define assert(condition) ((void)0)
#else
void __aw_assert_failed(const char *, const char *, int, const char *)
    __attribute__((__noreturn__));
#define assert(condition) \
  ((condition) ? (void)0 : __aw_assert_failed(#condition, __FILE__, __LINE__, __func__))
#endif

#if __STDC_VERSION__ >= 201112L
#define static_assert _Static_assert
#endif
