#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cerrno>

#include "engine/platform/terminal.hpp"

namespace tapegraph::platform {

std::size_t terminal_width(std::FILE* stream, std::size_t usual) {
  winsize size{};
  if (ioctl(fileno(stream), TIOCGWINSZ, &size) != 0) return 0;
  return size.ws_col > 0 ? size.ws_col : usual;
}

bool is_in_background() {
  const pid_t foreground = tcgetpgrp(STDERR_FILENO);
  return foreground >= 0 && foreground != getpgrp();
}

std::optional<std::string> read_available_input() {
  pollfd watched{STDIN_FILENO, POLLIN, 0};
  if (poll(&watched, 1, 0) <= 0) return "";
  std::string bytes(4096, '\0');
  const ssize_t count = read(STDIN_FILENO, bytes.data(), bytes.size());
  if (count > 0) return bytes.substr(0, static_cast<std::size_t>(count));
  return count < 0 && (errno == EINTR || errno == EAGAIN) ? std::optional("") : std::nullopt;
}

MutedErrors::MutedErrors(bool hold) : holds_(hold && allowed) {
  if (!allowed) return;
  if (holds_) flockfile(stderr);
  saved_ = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0);
  const int null = saved_ < 0 ? -1 : open("/dev/null", O_WRONLY | O_CLOEXEC);
  if (null < 0) return;
  dup2(null, STDERR_FILENO);
  close(null);
}

MutedErrors::~MutedErrors() {
  if (saved_ >= 0 && dup2(saved_, STDERR_FILENO) >= 0) close(saved_);
  if (holds_) funlockfile(stderr);
}

}  // namespace tapegraph::platform
