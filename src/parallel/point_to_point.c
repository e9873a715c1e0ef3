#include "parallel/team.h"

#include <limits.h>
#include <time.h>

#include "base/memory.h"

enum {
    MESSAGE_TAG = 2,
    EXPECTED_TAG = 3,
    PARCEL_TAG = 4,
    SPINS = 200,
    LONGEST_PAUSE = 1000
}; // the last in microseconds

void point_to_point_send(const Team *team, int rank, const Text *message) {
    INVARIANT(message->length <= INT_MAX);
    MPI_Send(message->chars, (int)message->length, MPI_BYTE, rank, MESSAGE_TAG,
             team_communicator(team));
}

bool point_to_point_poll(const Team *team, int *from, Text *message) {
    int waiting = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, MESSAGE_TAG, team_communicator(team), &waiting, &status);
    if (waiting) {
        int length = 0;
        MPI_Get_count(&status, MPI_BYTE, &length);
        *from = status.MPI_SOURCE;
        message->length = (size_t)length;
        message->chars = reserve(message->chars, &message->capacity, message->length + 1, 1);
        MPI_Recv(message->chars, length, MPI_BYTE, *from, MESSAGE_TAG, team_communicator(team),
                 MPI_STATUS_IGNORE);
        message->chars[length] = '\0';
    }
    return waiting;
}

void team_send(const Team *team, int rank, const void *data, size_t bytes) {
    INVARIANT(bytes <= INT_MAX);
    team_count_message(team, bytes);
    MPI_Send(data, (int)bytes, MPI_BYTE, rank, EXPECTED_TAG, team_communicator(team));
}

void team_receive(const Team *team, int rank, void *data, size_t bytes) {
    team_count_arrival(team, bytes);
    MPI_Recv(data, (int)bytes, MPI_BYTE, rank, EXPECTED_TAG, team_communicator(team),
             MPI_STATUS_IGNORE);
}

void team_swap(const Team *team, size_t record_size, const void *outgoing, const Parcels *to,
               void *incoming, const Parcels *from) {
    if (to->count + from->count == 0) {
        return;
    }
    SCOPED MPI_Request *requests = allocate(to->count + from->count, sizeof(MPI_Request));
    MPI_Datatype record;
    MPI_Type_contiguous((int)record_size, MPI_BYTE, &record);
    MPI_Type_commit(&record);
    int count = 0;
    FOR_EACH(const Parcel, parcel, *from) {
        team_count_arrival(team, parcel->count * record_size);
        MPI_Irecv((char *)incoming + parcel->first * record_size, (int)parcel->count, record,
                  parcel->rank, PARCEL_TAG, team_communicator(team), &requests[count++]);
    }
    FOR_EACH(const Parcel, parcel, *to) {
        team_count_message(team, parcel->count * record_size);
        MPI_Isend((const char *)outgoing + parcel->first * record_size, (int)parcel->count, record,
                  parcel->rank, PARCEL_TAG, team_communicator(team), &requests[count++]);
    }
    MPI_Waitall(count, requests, MPI_STATUSES_IGNORE);
    MPI_Type_free(&record);
}

void poll_back_off(int waits) {
    if (waits > SPINS) {
        const long microseconds = waits - SPINS < LONGEST_PAUSE ? waits - SPINS : LONGEST_PAUSE;
        nanosleep(&(struct timespec){.tv_nsec = 1000 * microseconds}, NULL);
    }
}
