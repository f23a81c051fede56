/* The elementary functions of float, by way of double. */

#include <math.h>

#include "runtime.h"

WEAK float expf(float x) { return exp(x); }
WEAK float exp2f(float x) { return exp2(x); }
WEAK float expm1f(float x) { return expm1(x); }
WEAK float logf(float x) { return log(x); }
WEAK float log2f(float x) { return log2(x); }
WEAK float log10f(float x) { return log10(x); }
WEAK float log1pf(float x) { return log1p(x); }
WEAK float cbrtf(float x) { return cbrt(x); }
WEAK float sinhf(float x) { return sinh(x); }
WEAK float coshf(float x) { return cosh(x); }
WEAK float tanhf(float x) { return tanh(x); }
WEAK float sinf(float x) { return sin(x); }
WEAK float cosf(float x) { return cos(x); }
WEAK float tanf(float x) { return tan(x); }
WEAK float asinf(float x) { return asin(x); }
WEAK float acosf(float x) { return acos(x); }
WEAK float atanf(float x) { return atan(x); }
WEAK float atan2f(float a, float b) { return atan2(a, b); }
WEAK float powf(float a, float b) { return pow(a, b); }
WEAK float hypotf(float a, float b) { return hypot(a, b); }
