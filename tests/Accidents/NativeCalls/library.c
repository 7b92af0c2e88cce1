// A native library for the cases. Each function takes a text, and returns zero or an errno.
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

int save(const char *path) {
    int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0644);
    if (fd < 0) return errno;
    int count = write(fd, "native", 6);
    close(fd);
    return count == 6 ? 0 : EIO;
}

static void *save_there(void *path) { return (void *)(long)save(path); }

// As libvips saves a TIFF.
int save_on_own_thread(const char *path) {
    pthread_t thread;
    void *result;
    pthread_create(&thread, NULL, save_there, (void *)path);
    pthread_join(thread, &result);
    return (int)(long)result;
}

static int save_through(const char *folder, const char *path) {
    char again[64];
    int fd = open(path, O_RDONLY);
    if (fd < 0) return -1;
    snprintf(again, sizeof again, "%s/%d", folder, fd);
    int result = save(again);
    close(fd);
    return result;
}

int save_through_proc(const char *path) { return save_through("/proc/self/fd", path); }

int save_through_dev(const char *path) { return save_through("/dev/fd", path); }

int save_by_reopening(const char *path) {
    FILE *file = fopen(path, "r");
    if (!file) return -1;
    return freopen(NULL, "w", file) ? fclose(file) : errno;
}

int run(const char *command) { return system(command) >> 8; }

int save_in_fork(const char *path) {
    int status;
    pid_t child = fork();
    if (child < 0) return errno;
    if (child == 0) _exit(save(path));
    waitpid(child, &status, 0);
    return WEXITSTATUS(status);
}
