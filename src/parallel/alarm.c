#include "parallel/alarm.h"

enum { TAG = 1 };

cq_alarm cq_alarm_open(MPI_Comm comm) {
    cq_alarm alarm = {.comm = comm};
    MPI_Comm_rank(comm, &alarm.rank);
    MPI_Comm_size(comm, &alarm.ranks);
    return alarm;
}

static void tell(const cq_alarm *alarm, int rank) {
    MPI_Request request;
    MPI_Isend(NULL, 0, MPI_BYTE, rank, TAG, alarm->comm, &request);
    MPI_Request_free(&request);
}

bool cq_alarm_poll(cq_alarm *alarm, bool raise) {
    if (alarm->ringing) {
        return true;
    }
    int heard = 0;
    /* A first probe may only move a message along, without reporting it. */
    for (int attempt = 0; attempt < 2 && !heard; attempt++) {
        MPI_Iprobe(MPI_ANY_SOURCE, TAG, alarm->comm, &heard, MPI_STATUS_IGNORE);
    }
    alarm->ringing = raise || heard;
    if (alarm->rank == 0 && alarm->ringing) {
        for (int rank = 1; rank < alarm->ranks; rank++) {
            tell(alarm, rank);
        }
        alarm->sent = 1;
    } else if (raise && !heard) {
        tell(alarm, 0);
        alarm->sent = 1;
    }
    return alarm->ringing;
}

void cq_alarm_close(cq_alarm *alarm) {
    const bool first = alarm->rank == 0;
    int waiting[2] = {first ? 0 : alarm->sent, first ? alarm->sent : 0};
    MPI_Allreduce(MPI_IN_PLACE, waiting, 2, MPI_INT, MPI_SUM, alarm->comm);
    for (int i = 0; i < waiting[first ? 0 : 1]; i++) {
        MPI_Recv(NULL, 0, MPI_BYTE, MPI_ANY_SOURCE, TAG, alarm->comm, MPI_STATUS_IGNORE);
    }
}
