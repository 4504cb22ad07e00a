/* Every tests/test_*.c is a program that defines its suite here; support/main.c runs it. */
#ifndef LDD_TESTS_SUITE_H
#define LDD_TESTS_SUITE_H

#include <check.h>

Suite *test_suite(void);

#endif
