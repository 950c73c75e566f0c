/* The keys of the signal that a wave carries, or a piston follows. */
#pragma once

#include "deck/reader.h"

#define CQ_SIGNAL_KEYS "omega, delay, width, signal, signal_file, channel"

/* `origin` is where the wave shows the signal without delay. */
cq_status cq_read_signal(cq_reader *in, cq_vec origin, double *amplitude, cq_signal **signal,
                         cq_error *error);

/* Keeps the advice for a wave that is zero everywhere. `signal` may be null. */
void cq_note_if_mute(cq_reader *in, double amplitude, const cq_signal *signal);
