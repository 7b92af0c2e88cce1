// A native library for the tests. Each function takes a path, and returns a count or minus errno.
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <dirent.h>
#include <fcntl.h>
#include <filesystem>
#include <fstream>
#include <glob.h>
#include <pthread.h>
#include <string>
#include <sys/stat.h>
#include <sys/wait.h>
#include <thread>
#include <unistd.h>

// Its destructor runs after the runtime has ended.
static struct Late { ~Late() { access("/tmp", F_OK); } } late;

// SQLite keeps its system calls in such a table.
int (*table[])(const char *) = { unlink };

extern "C" {

int count_bytes(const char *path) {
    FILE *file = fopen(path, "r");
    if (!file) return -errno;
    int count = 0;
    while (fgetc(file) != EOF) count++;
    fclose(file);
    return count;
}

int append(const char *path) {
    int fd = open(path, O_WRONLY | O_CREAT | O_APPEND, 0644);
    if (fd < 0) return -errno;
    int count = write(fd, "native", 6);
    close(fd);
    return count;
}

int append_on_own_thread(const char *path) {
    int result;
    std::thread([&] { result = append(path); }).join();
    return result;
}

// Both kinds of destructor run as the calling thread ends, the second after the runtime has let go of it.
int look_as_thread_ends(const char *) {
    static thread_local Late own;
    static pthread_key_t key;
    static int made = pthread_key_create(&key, [](void *) { access("/tmp", F_OK); });
    return made + pthread_setspecific(key, &own);
}

int look_as_own_thread_ends(const char *path) {
    std::thread([&] { look_as_thread_ends(path); access(path, F_OK); }).join();
    std::thread([&] { look_as_thread_ends(path); }).join();
    return 0;
}

int remove_by_table(const char *path) { return table[0](path) == 0 ? 0 : -errno; }

int append_after_moving(const char *folder) {
    int before = open(".", O_RDONLY), there = open(folder, O_RDONLY);
    int result = fchdir(there) == 0 ? append("file") : -errno;
    return fchdir(before) + close(before) + close(there) + result;
}

int shut_through_reader(const char *path) {
    int fd = open(path, O_RDONLY);
    int result = fchmod(fd, 0) == 0 ? 0 : -errno;
    close(fd);
    return result;
}

int count_matches(const char *pattern) {
    glob_t found;
    if (glob(pattern, 0, nullptr, &found) != 0) return -1;
    int count = found.gl_pathc;
    globfree(&found);
    return count;
}

int count_entries(const char *path) {
    DIR *folder = opendir(path);
    if (!folder) return -errno;
    int count = -2;
    while (readdir(folder)) count++;
    closedir(folder);
    return count;
}

int save_by_rename(const char *path) {
    std::string temp = std::string(path) + "XXXXXX";
    int fd = mkstemp(temp.data());
    if (fd < 0) return -errno;
    int count = write(fd, "saved", 5);
    close(fd);
    return rename(temp.c_str(), path) == 0 ? count : -errno;
}

int count_bytes_in_fork(const char *path) {
    int status;
    pid_t child = fork();
    if (child == 0) _exit(count_bytes(path));
    waitpid(child, &status, 0);
    return WEXITSTATUS(status);
}

int count_bytes_by_stream(const char *path) {
    std::string word;
    return std::ifstream(path) >> word ? (int)word.size() : -1;
}

int write_by_stream(const char *path) { return std::ofstream(std::string(path)) << "stream" ? 6 : -1; }

int measure_or_throw(const char *path) {
    try {
        return (int)std::filesystem::file_size(path);
    } catch (const std::filesystem::filesystem_error &) {
        return -1;
    }
}

}
