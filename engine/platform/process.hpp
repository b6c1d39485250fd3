// This process, and others that it starts.
#pragma once

#include <atomic>
#include <mutex>

#include "engine/platform/file.hpp"

namespace tapegraph::platform {

/// Call first in `main`. Returns the arguments as UTF-8, with the program's name. Where no shell
/// has expanded their wildcards, this does. The standard streams then pass bytes unchanged, and a
/// console takes UTF-8 and colour.
std::vector<std::string> start_program(int argc, char** argv);

struct ProgramResult {
  int code = 0;  // 128 plus the signal, if it crashed or was killed
  std::string out;
  std::string err;
};

/// Waits for it. There is no shell, so arguments stay text. Nothing if it is not installed.
/// If this process ignores SIGCHLD, the code is lost and reads 0. A `Cancellation` ends it.
std::optional<ProgramResult> run_program(std::vector<std::string> arguments,
                                         const File& input = {});
/// The name by which that program can open `input`, and seek in it.
std::string path_in_program(const File& input);
/// ".exe", or nothing.
extern const char* const program_ending;

/// While this lives, `run_program` starts nothing on this thread, as if nothing were installed.
class NoPrograms {
 public:
  NoPrograms() { ++count; }
  NoPrograms(const NoPrograms&) = delete;
  NoPrograms& operator=(const NoPrograms&) = delete;
  ~NoPrograms() { --count; }

  static inline thread_local int count = 0;
};

/// Shows a page in the user's browser, and does not wait for it. False if there is no way to.
bool open_in_browser(const std::string& address);

/// A fork waits while another thread has one of these. Take it round any lock that a child may
/// need, since the thread that holds the lock does not live on in the child.
class NoFork {
 public:
  NoFork();
  NoFork(const NoFork&) = delete;
  NoFork& operator=(const NoFork&) = delete;
  ~NoFork();  // NOLINT(performance-trivially-destructible): it is so only on Windows
};

template <class Mutex>
class ForkSafeLock : NoFork, public std::unique_lock<Mutex> {
 public:
  explicit ForkSafeLock(Mutex& guarded) : std::unique_lock<Mutex>(guarded) {}
};

/// Gives this thread back the cores that it had before the libraries of this code were started.
void restore_cores();

/// For good, this thread and those that it starts give way to all others.
void lower_thread_priority();

/// Hands memory that has been freed back to the system. Each thread's heap would else stay at its
/// largest.
void release_free_memory();

int process_id();
/// Of the environment. Empty if it is not set.
std::string variable(const char* name);
/// Leaves a variable that is set already.
void set_default_variable(const char* name, const char* value);
/// The cores that this process may run on.
std::size_t cores();
/// The processor time that this thread has used. Windows counts that too coarsely, so there it is
/// the clock's.
double thread_seconds();
/// The most memory that the process has held.
long peak_kilobytes();

/// On Ctrl-C, a request to end or a closed pipe: calls `clean_up`, and ends the process and the
/// programs that it runs.
void end_on_interrupt(void (*clean_up)() noexcept);
/// From now on Ctrl-C or a request to end only sets the flag, and a closed pipe is a failed write.
const std::atomic<bool>& catch_interrupts();

}  // namespace tapegraph::platform
