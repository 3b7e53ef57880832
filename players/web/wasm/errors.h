/*
 * Penta in a browser: FFmpeg's errors, for the page
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef PENTA_WEB_ERRORS_H
#define PENTA_WEB_ERRORS_H

/** From now on, keep the first error that FFmpeg logs on any thread, and print nothing. */
void errors_capture(void);

/** Send an "error" record if an error was logged since the last call, or if status is one. Returns status. */
int errors_report(int status);

#endif /* PENTA_WEB_ERRORS_H */
