#include "tests/support/jack_server.hpp"

#include <fcntl.h>
#include <jack/jack.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <thread>

namespace tapegraph::test {
namespace {

pid_t spawn(const std::string& server, const std::string& log) {
  const pid_t process = fork();
  if (process != 0) return process;
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  const int file = creat(log.c_str(), 0600);
  dup2(file, STDOUT_FILENO);
  dup2(file, STDERR_FILENO);
  // Synchronous, so that on a busy machine the server waits for a late client.
  execlp("jackd", "jackd", "-n", server.c_str(), "--no-realtime", "--sync", "-d", "dummy", "-r",
         "48000", "-p", "1024", nullptr);
  _exit(127);
}

}  // namespace

JackServer::JackServer() : name_("tapegraph" + std::to_string(getpid())) {
  const std::string server = name_ + "_server";  // a client of the same name would take its socket
  setenv("JACK_DEFAULT_SERVER", server.c_str(), 1);
  setenv("JACK_NO_START_SERVER", "1", 1);
  setenv("JACK_NO_AUDIO_RESERVATION", "1", 1);
  // So that no real sound card is touched. PortAudio aborts if there is no default at all.
  setenv("ALSA_CONFIG_PATH", write("alsa.conf", "pcm.default { type null }\n").c_str(), 1);
  if (!start()) throw std::runtime_error("jackd did not start: " + read("jackd.log"));
}

bool JackServer::start() {
  process_ = spawn(name_ + "_server", *this / "jackd.log");
  while (waitpid(process_, nullptr, WNOHANG) == 0) {
    if (jack_client_t* client = jack_client_open("knock", JackNoStartServer, nullptr))
      return jack_client_close(client) == 0;
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
  return false;
}

bool JackServer::stop() const {
  int status = 0;
  kill(process_, SIGTERM);
  waitpid(process_, &status, 0);
  return WIFEXITED(status);
}

JackServer::~JackServer() {
  // A machine has places for eight servers. One that was killed keeps its place until another of
  // the same name comes and goes.
  if (!stop()) {
    start();
    stop();
  }
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator("/dev/shm", ignored)) {
    if (entry.path().filename().string().find("_" + name_ + "_") != std::string::npos)
      std::filesystem::remove(entry, ignored);
  }
}

Outcome JackServer::shell(const std::string& line) const {
  return Sandbox::shell(
      "NAME=" + name_ + " SERVER=" + std::to_string(process_) +
      "\nplay() { exec tapegraph play --name $NAME \"$@\"; }\n"
      R"sh(logged() { until (($(grep -csF -- "$2" "$1") + 0 >= ${3:-1})) || ((SECONDS > 600)); do sleep 0.02; done; }
started() { logged "$1" commands:; }
recorded() { stat -c %s .tapegraph-*.part; }
played() {
  local until=$(($(recorded) + 384 * $1))  # bytes of stereo floats in a millisecond
  while (($(recorded) < until && SECONDS < 600)); do sleep 0.02; done
}
)sh" + line);
}

}  // namespace tapegraph::test
