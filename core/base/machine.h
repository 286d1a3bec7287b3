/* What the machine allows this process. */
#ifndef CORE_BASE_MACHINE_H
#define CORE_BASE_MACHINE_H

/* In bytes: the least of the physical memory and the limits of the process and its control groups,
 * by which batch systems hold a job. INFINITY if none is known. */
double machine_memory(void);

#endif
