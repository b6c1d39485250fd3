#include <pthread.h>
#include <sched.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <algorithm>
#include <array>
#include <csignal>
#include <memory>
#include <thread>

#include "engine/cancellation.hpp"
#include "engine/errors.hpp"
#include "engine/platform/process.hpp"

#ifdef __APPLE__  // where a library cannot link to the variable
#include <crt_externs.h>
#define environ (*_NSGetEnviron())
#else
extern char** environ;  // only glibc declares it
#endif

namespace tapegraph::platform {
namespace {

/// Takes what a program prints, in a file with no name.
struct Capture {
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file{std::tmpfile(), std::fclose};

  [[nodiscard]] std::string text() const {
    std::fseek(file.get(), 0, SEEK_END);
    std::string all(static_cast<std::size_t>(std::ftell(file.get())), '\0');
    std::rewind(file.get());
    all.resize(std::fread(all.data(), 1, all.size(), file.get()));
    return all;
  }
};

/// The programs that are running, where a signal handler can reach them.
std::array<std::atomic<pid_t>, 1024> children{};

void exchange_child(pid_t from, pid_t to) {
  for (std::atomic<pid_t>& slot : children) {
    if (pid_t expected = from; slot.compare_exchange_strong(expected, to)) return;
  }
}

/// Returns its status.
int wait_for(pid_t child) {
  exchange_child(0, child);
  int status = 0;
  while (waitpid(child, &status, WNOHANG) == 0) {
    if (Cancellation::is_wanted()) kill(child, SIGKILL);
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  exchange_child(child, 0);
  Cancellation::check();
  return status;
}

/// A signal that was ignored stays so, as nohup asks.
void handle_unless_ignored(int signal, void (*handler)(int)) {
  if (std::signal(signal, handler) == SIG_IGN) std::signal(signal, SIG_IGN);
}

}  // namespace

const char* const program_ending = "";

std::vector<std::string> start_program(int argc, char** argv) { return {argv, argv + argc}; }

std::string path_in_program(const File& /*input*/) { return standard_input_path(); }

std::optional<ProgramResult> run_program(std::vector<std::string> arguments, const File& input) {
  if (NoPrograms::count > 0) return std::nullopt;
  const Capture out;
  const Capture err;
  if (!out.file || !err.file) throw FileError("cannot make a temporary file");
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  if (input.is_open())
    posix_spawn_file_actions_adddup2(&actions, static_cast<int>(input.handle()), STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, fileno(out.file.get()), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, fileno(err.file.get()), STDERR_FILENO);
  std::vector<char*> words(arguments.size() + 1);
  for (std::size_t i = 0; i < arguments.size(); ++i) words[i] = arguments[i].data();
  pid_t child = 0;
  const int error = posix_spawnp(&child, words[0], &actions, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) return std::nullopt;
  const int status = wait_for(child);
  return ProgramResult{WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), out.text(),
                       err.text()};
}

bool open_in_browser(const std::string& address) {
  // The browser may outlive this process, so it gets none of its pipes.
  const std::string script = R"sh(for opener in xdg-open open; do
    if command -v $opener; then $opener "$0" >/dev/null 2>&1 </dev/null & exit 0; fi
  done; exit 1)sh";
  const std::optional<ProgramResult> result = run_program({"sh", "-c", script, address});
  return result && result->code == 0;
}

void lower_thread_priority() {
#ifdef __linux__  // elsewhere this would lower the whole process
  setpriority(PRIO_PROCESS, 0, 10);
#elif defined(__APPLE__)
  pthread_set_qos_class_self_np(QOS_CLASS_UTILITY, 0);
#endif
}

void release_free_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

int process_id() { return getpid(); }

std::string variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

void set_default_variable(const char* name, const char* value) { setenv(name, value, 0); }

std::size_t cores() {
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
    return static_cast<std::size_t>(CPU_COUNT(&allowed));
#endif
  return std::max(1U, std::thread::hardware_concurrency());
}

double thread_seconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

long peak_kilobytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__  // which counts bytes
  usage.ru_maxrss /= 1024;
#endif
  return usage.ru_maxrss;
}

void end_on_interrupt(void (*clean_up)() noexcept) {
  static const auto before_the_end = clean_up;
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGPIPE}) {
    handle_unless_ignored(signal, [](int caught) {
      for (const std::atomic<pid_t>& slot : children) {
        if (const pid_t child = slot) kill(child, SIGKILL);
      }
      before_the_end();
      sigset_t all;
      sigfillset(&all);
      std::signal(caught, SIG_DFL);
      pthread_sigmask(SIG_UNBLOCK, &all, nullptr);
      std::raise(caught);
      _exit(128 + caught);  // no signal ends process 1, as in a container
    });
  }
  std::signal(SIGXFSZ, SIG_IGN);  // so that a limit on file size is a failed write
  std::signal(SIGCHLD, SIG_DFL);  // so that programs' exit codes are kept
}

const std::atomic<bool>& catch_interrupts() {
  static std::atomic<bool> interrupted = false;
  const auto note = [](int /*signal*/) { interrupted = true; };
  std::signal(SIGINT, note);
  std::signal(SIGTERM, note);
  handle_unless_ignored(SIGHUP, note);
  std::signal(SIGPIPE, SIG_IGN);  // JACK writes to its server's socket after that has gone
  std::signal(SIGTTIN, SIG_IGN);  // in the background, the terminal is just an input that has ended
  return interrupted;
}

}  // namespace tapegraph::platform
