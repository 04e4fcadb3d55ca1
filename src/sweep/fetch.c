#include "sweep/fetch.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"

enum { TAG_QUESTION = 11, TAG_ANSWER };

typedef struct question {
    int64_t keeper, file;
    uint64_t position, count;
    uint64_t destination; /* among the entries of the rank that asks */
} question;

/* What passes between two ranks. */
typedef struct amount {
    int questions, entries;
} amount;

typedef struct transfer {
    journal_set *files;
    question *asked, *heard;           /* this rank's, by keeper; and one other rank's */
    journal_entry *received, *to_send; /* the answers to each */
    amount *asking, *answering;        /* by rank */
    MPI_Request *pending;
} transfer;

static int by_place(const void *first, const void *second)
{
    const question *a = first, *b = second;
    return a->keeper != b->keeper ? (a->keeper > b->keeper) - (a->keeper < b->keeper)
           : a->file != b->file   ? (a->file > b->file) - (a->file < b->file)
                                  : (a->position > b->position) - (a->position < b->position);
}

static dbar_code list_questions(transfer *self, const key_index *wanted)
{
    size_t size = self->files->ranks->size;
    uint64_t total = key_index_total(wanted), destination = 0;
    assert(total <= MOST_FETCHED);
    self->asked = malloc((wanted->count + 1) * sizeof *self->asked);
    self->received = malloc((total + 1) * sizeof *self->received);
    self->asking = calloc(size, sizeof *self->asking);
    self->answering = calloc(size, sizeof *self->answering);
    self->pending = malloc(2 * size * sizeof(MPI_Request));
    if (!self->asked || !self->received || !self->asking || !self->answering || !self->pending)
        return FAIL_MEMORY();
    for (size_t i = 0; i < wanted->count; i++) {
        const key_run *run = &wanted->runs[i];
        int keeper = journal_set_keeper(self->files, run->file);
        self->asked[i] = (question){keeper, run->file, run->position, run->count, destination};
        self->asking[keeper].questions++;
        self->asking[keeper].entries += (int)run->count;
        destination += run->count;
    }
    qsort(self->asked, wanted->count, sizeof *self->asked, by_place);
    return DBAR_OK;
}

static dbar_code answer(journal_set *files, const question *questions, int count, journal_entry *entries)
{
    for (int i = 0; i < count; entries += questions[i++].count)
        TRY(journal_set_read(files, questions[i].file, questions[i].position, questions[i].count, entries));
    return DBAR_OK;
}

static dbar_code prepare_answers(transfer *self)
{
    const team *ranks = self->files->ranks;
    MPI_Alltoall(self->asking, 2, MPI_INT, self->answering, 2, MPI_INT, ranks->comm);
    int most_questions = 1, most_entries = 1;
    for (int rank = 0; rank < ranks->size; rank++) {
        most_questions = MAX(most_questions, self->answering[rank].questions);
        most_entries = MAX(most_entries, self->answering[rank].entries);
    }
    self->heard = malloc(most_questions * sizeof *self->heard);
    self->to_send = calloc(most_entries, sizeof *self->to_send);
    return team_agree(ranks, self->heard && self->to_send ? DBAR_OK : FAIL_MEMORY());
}

/* Every rank posts all its questions and receives before it answers, so none can wait for another in a
 * circle. A keeper whose read has failed still answers. */
static dbar_code ask_and_answer(transfer *self)
{
    const team *ranks = self->files->ranks;
    TRY(prepare_answers(self));
    int posted = 0;
    amount done = {0};
    for (int rank = 0; rank < ranks->size; rank++) {
        amount part = self->asking[rank];
        if (part.questions == 0)
            continue;
        MPI_Irecv(self->received + done.entries, part.entries * (int)sizeof(journal_entry), MPI_BYTE, rank,
                  TAG_ANSWER, ranks->comm, &self->pending[posted++]);
        MPI_Isend(self->asked + done.questions, part.questions * (int)sizeof(question), MPI_BYTE, rank,
                  TAG_QUESTION, ranks->comm, &self->pending[posted++]);
        done = (amount){done.questions + part.questions, done.entries + part.entries};
    }
    dbar_code code = DBAR_OK;
    for (int step = 0; step < ranks->size; step++) {
        int rank = (ranks->rank + step) % ranks->size;
        amount part = self->answering[rank];
        if (part.questions == 0)
            continue;
        MPI_Recv(self->heard, part.questions * (int)sizeof(question), MPI_BYTE, rank, TAG_QUESTION,
                 ranks->comm, MPI_STATUS_IGNORE);
        code = code ? code : answer(self->files, self->heard, part.questions, self->to_send);
        MPI_Send(self->to_send, part.entries * (int)sizeof(journal_entry), MPI_BYTE, rank, TAG_ANSWER,
                 ranks->comm);
    }
    MPI_Waitall(posted, self->pending, MPI_STATUSES_IGNORE);
    return team_agree(ranks, code);
}

dbar_code fetch_entries(journal_set *files, const key_index *wanted, journal_entry *entries)
{
    transfer self = {files};
    dbar_code code = team_agree(files->ranks, list_questions(&self, wanted));
    if (!code)
        code = files->ranks->size > 1 ? ask_and_answer(&self)
                                      : answer(files, self.asked, (int)wanted->count, self.received);
    for (size_t i = 0, at = 0; !code && i < wanted->count; at += self.asked[i++].count)
        memcpy(entries + self.asked[i].destination, self.received + at,
               self.asked[i].count * sizeof *entries);
    free(self.asked);
    free(self.heard);
    free(self.received);
    free(self.to_send);
    free(self.asking);
    free(self.answering);
    free(self.pending);
    return code;
}
