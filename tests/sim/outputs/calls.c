/* Makes the calls that its arguments name, prints what they return, and exits with 0. */
#define _POSIX_C_SOURCE 200809L

#include <bqemu/hal.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static void close_and_ignore(void) {
  bqemu_close();
}

static void* open_and_leave(void* script) {
  bqemu_open(script);
  return NULL;
}

static void open_on_a_thread(char* script) {
  pthread_t thread;
  pthread_create(&thread, NULL, open_and_leave, script);
  pthread_join(thread, NULL);
}

static void fork_a_child(void) {
  fflush(stdout);
  if (fork() == 0) exit(0);
  int status = 0;
  wait(&status);
  printf("child %d\n", status);
}

int main(int argc, char** argv) {
  for (int i = 1; i < argc; i++) {
    const char* call = argv[i];
    if (strcmp(call, "open") == 0) printf("open %d\n", bqemu_open(argv[++i]));
    if (strcmp(call, "run") == 0) printf("run %d\n", bqemu_run(argv[++i]));
    if (strcmp(call, "record") == 0) printf("record %d\n", bqemu_record(argv[++i]));
    if (strcmp(call, "close") == 0) printf("close %d\n", bqemu_close());
    if (strcmp(call, "discard") == 0) bqemu_discard_flash();
    if (strcmp(call, "release") == 0) bqemu_release();
    if (strcmp(call, "warnings") == 0) fputs(bqemu_warnings(), stdout);
    if (strcmp(call, "causes") == 0) fputs(bqemu_causes(), stdout);
    if (strcmp(call, "readings") == 0) fputs(bqemu_readings(), stdout);
    if (strcmp(call, "error") == 0) puts(bqemu_error());
    if (strcmp(call, "atexit") == 0) atexit(close_and_ignore);
    if (strcmp(call, "thread") == 0) open_on_a_thread(argv[++i]);
    if (strcmp(call, "fork") == 0) fork_a_child();
    if (strcmp(call, "rename") == 0 && (i += 2) < argc) rename(argv[i - 1], argv[i]);
    if (strcmp(call, "exit-77") == 0) return 77;
    if (strcmp(call, "die") == 0) _exit(9);
  }
  return 0;
}
