/* The programs of machine.test.ts, chosen by the first argument. Those that end print 3. None lives over two minutes. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static int down(long kilobytes) {
  volatile char frame[1000];
  frame[0] = 0;
  return kilobytes == 0 ? 0 : down(kilobytes - 1) + frame[0];
}

static void *recurse(void *megabytes) {
  down(1024 * atol(megabytes));
  return NULL;
}

/* Until this thread has had so many seconds of a core. */
static void *work(void *seconds) {
  struct timespec used;
  do clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
  while (used.tv_sec + used.tv_nsec / 1e9 < atof(seconds));
  return NULL;
}

/* It complains as Java does, on standard output. */
static void *fill(void *megabytes) {
  size_t bytes = atol(megabytes) << 20;
  char *heap = malloc(bytes);
  if (!heap) puts("Could not reserve enough space"), exit(1);
  return memset(heap, 1, bytes);
}

static void *follow_null(void *unused) {
  return *(void *volatile *)NULL;
}

/* WHAT AMOUNT [THREADS] */
int main(int count, char **args) {
  alarm(120);
  void *(*job)(void *) = !strcmp(args[1], "recurse") ? recurse
                         : !strcmp(args[1], "work")  ? work
                         : !strcmp(args[1], "fill")  ? fill
                                                     : follow_null;
  pthread_t threads[8];
  int wanted = count > 3 ? atoi(args[3]) : 0;
  if (wanted == 0) job(args[2]);
  for (int at = 0; at < wanted; at++) pthread_create(&threads[at], NULL, job, args[2]);
  for (int at = 0; at < wanted; at++) pthread_join(threads[at], NULL);
  puts("3");
}
