#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <sstream>

#include "crowdblend/result.hpp"
#include "tests/support/catch.hpp"

namespace {

const crowdblend::CallError lost{crowdblend::ErrorCode::not_found, crowdblend::InlineText("100% lost")};

/// What `misuse` writes to standard error in a process of its own, which must abort.
std::string last_words(void (*misuse)()) {
  int ends[2];
  REQUIRE(pipe(ends) == 0);
  const pid_t child = fork();
  REQUIRE(child >= 0);
  if (child == 0) {
    const rlimit no_core{0, 0};
    setrlimit(RLIMIT_CORE, &no_core);
    std::signal(SIGABRT, SIG_DFL);
    dup2(ends[1], STDERR_FILENO);
    misuse();
    _exit(0);
  }
  close(ends[1]);
  std::string words;
  for (char next = 0; read(ends[0], &next, 1) == 1;) words += next;
  close(ends[0]);
  int status = 0;
  waitpid(child, &status, 0);
  CHECK((WIFSIGNALED(status) && WTERMSIG(status) == SIGABRT));
  return words;
}

}  // namespace

TEST_CASE("reading the absent side of a Result says why it aborts") {
  CHECK_THAT(last_words([] { *crowdblend::CallResult<int>(lost); }), has_text("failed: 100% lost\n"));
  CHECK_THAT(last_words([] { *crowdblend::Result<int>(lost); }), has_text("failed: 100% lost\n"));
  CHECK_THAT(last_words([] { crowdblend::Result<int>(1).error(); }), has_text("a Result that succeeded"));
}

TEST_CASE("a call's message can be streamed, and made a string in any way") {
  std::ostringstream stream;
  stream << lost.message << '.';
  CHECK(stream.str() == "100% lost.");

  std::string text = lost.message;
  CHECK(text == "100% lost");
  CHECK(std::string(lost.message) == text);
  CHECK(std::string{lost.message} == text);
  text = lost.message;
  text += lost.message;
  CHECK(text == "100% lost100% lost");
  CHECK(std::string_view(lost.message) == "100% lost");
}
