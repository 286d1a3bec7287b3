/* Makes sure that a write that fails is reported, above all one to standard output. */
#ifndef COORDINATOR_CLI_STREAMS_H
#define COORDINATOR_CLI_STREAMS_H

/* Call it before any file is opened. */
void streams_prepare(void);

/* Returns the exit status: `status`, unless that tells of no failure and output was lost. */
int streams_finish(int status);

#endif
