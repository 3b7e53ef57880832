/*
 * Penta in a browser: what the C code asks of JavaScript
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef PENTA_WEB_HOST_H
#define PENTA_WEB_HOST_H

#include <stdint.h>

/* Results travel as records of named fields, which src/worker/module.ts collects. The host copies what it is given. */
void host_record(const char *kind);
void host_number(const char *name, double value);
void host_text(const char *name, const char *value);
void host_bytes(const char *name, const uint8_t *data, int size);

/** Read from the file, suspending the caller meanwhile. Returns the bytes read, 0 at the end, or -1 on failure. */
int host_read(double position, uint8_t *data, int size);

/** The size of the file, or -1 while it is unknown. */
double host_size(void);

#endif /* PENTA_WEB_HOST_H */
