import { tokenize } from "./lexer";
import { type Macro, parseDefinition } from "./macro";

const macros = (...definitions: string[]): Macro[] =>
  definitions.flatMap((definition) => parseDefinition(tokenize(definition)) ?? []);

export const PREDEFINED = macros(
  "__STDC__ 1",
  "__STDC_HOSTED__ 1",
  "__STDC_VERSION__ 201710L",
  "__LP64__ 1",
  "__CHAR_BIT__ 8",
  "__SIZEOF_POINTER__ 8",
  '__DATE__ ""',
  '__TIME__ ""',
  "__builtin_expect(value, expected) (value)",
  "__builtin_assume_aligned(pointer, ...) ((void *)(pointer))",
);

const LIMITS = macros(
  "CHAR_BIT 8",
  "CHAR_MIN (-128)",
  "CHAR_MAX 127",
  "SCHAR_MIN (-128)",
  "SCHAR_MAX 127",
  "UCHAR_MAX 255",
  "SHRT_MIN (-32768)",
  "SHRT_MAX 32767",
  "USHRT_MAX 65535",
  "INT_MIN (-2147483647 - 1)",
  "INT_MAX 2147483647",
  "UINT_MAX 4294967295U",
  "LONG_MIN (-9223372036854775807L - 1)",
  "LONG_MAX 9223372036854775807L",
  "ULONG_MAX 18446744073709551615UL",
  "LLONG_MIN (-9223372036854775807LL - 1)",
  "LLONG_MAX 9223372036854775807LL",
  "ULLONG_MAX 18446744073709551615ULL",
);

const INTEGERS = macros(
  "SIZE_MAX 18446744073709551615UL",
  ...[8n, 16n, 32n, 64n].flatMap((bits) => [
    `INT${bits}_MAX ${2n ** (bits - 1n) - 1n}`,
    `INT${bits}_MIN (-INT${bits}_MAX - 1)`,
    `UINT${bits}_MAX ${2n ** bits - 1n}${bits < 32n ? "" : "U"}`,
    `INT${bits}_C(value) value${bits < 64n ? "" : " ## L"}`,
    `UINT${bits}_C(value) value ## U${bits < 64n ? "" : "L"}`,
  ]),
);

const COMPLEX = macros("complex _Complex", "I _Complex_I");

/** System headers are never read. These are the macros of theirs that change how code parses. */
export const SYSTEM_MACROS = new Map<string, readonly Macro[]>([
  ["limits.h", LIMITS],
  ["stdint.h", INTEGERS],
  ["inttypes.h", INTEGERS],
  ["complex.h", COMPLEX],
  ["tgmath.h", COMPLEX],
  ["stdbool.h", macros("true 1", "false 0")],
  ["stdarg.h", macros("va_arg(list, type) (*(type *)__builtin_va_arg(list))")],
  ["stdnoreturn.h", macros("noreturn _Noreturn")],
  ["stdlib.h", macros("EXIT_SUCCESS 0", "EXIT_FAILURE 1", "RAND_MAX 2147483647")],
  ["stdio.h", macros("EOF (-1)", "BUFSIZ 8192")],
  ["sys/param.h", macros("MIN(a, b) ((a) < (b) ? (a) : (b))", "MAX(a, b) ((a) > (b) ? (a) : (b))")],
  ["iso646.h", macros("and &&", "or ||", "not !", "not_eq !=", "bitand &", "bitor |", "xor ^", "compl ~")],
]);

const SYSTEM_HEADER = new RegExp(
  "^(?:(?:sys|linux|arpa|netinet)/.*|std\\w+|\\w+intrin|alloca|assert|complex|ctype|dirent|dlfcn|errno|fcntl|" +
    "fenv|float|getopt|inttypes|iso646|limits|locale|malloc|math|memory|omp|pthread|sched|setjmp|signal|" +
    "strings?|tgmath|threads|time|uchar|unistd|wchar|wctype)\\.h$",
);

export const isSystemHeader = (name: string): boolean => SYSTEM_HEADER.test(name);
