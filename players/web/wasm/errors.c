/*
 * Penta in a browser: FFmpeg's errors, for the page
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <pthread.h>
#include <stdio.h>

#include "libavutil/error.h"
#include "libavutil/log.h"

#include "players/web/wasm/errors.h"
#include "players/web/wasm/host.h"

/* FFmpeg's log callback has no context of ours. Each player has its own instance of the module, and so of these. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static char message[256];

static void keep_first_error(void *source, int level, const char *format, va_list arguments)
{
    if (level > AV_LOG_ERROR)
        return;
    pthread_mutex_lock(&lock);
    if (!message[0])
        vsnprintf(message, sizeof(message), format, arguments);
    pthread_mutex_unlock(&lock);
}

void errors_capture(void)
{
    av_log_set_callback(keep_first_error);
}

int errors_report(int status)
{
    pthread_mutex_lock(&lock);
    if (!message[0] && status < 0)
        av_strerror(status, message, sizeof(message));
    if (message[0]) {
        host_record("error");
        host_text("message", message);
        message[0] = 0;
    }
    pthread_mutex_unlock(&lock);
    return status;
}
