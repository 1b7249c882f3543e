#include "examples/live/screen.hpp"

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GLFW/glfw3.h>

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <utility>
#include <vector>

#include "examples/plaza.hpp"

namespace {

class Window : public Screen {
 public:
  Window(int width, int height) {
    if (glfwInit() == GLFW_FALSE)
      throw std::runtime_error("there is no display; --output FOLDER writes frames without one");
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    window_ = glfwCreateWindow(width, height, "crowdblend", nullptr, nullptr);
    if (window_ == nullptr) throw std::runtime_error("a window with OpenGL 3.3 cannot be opened");
    glfwMakeContextCurrent(window_);
    glfwSetKeyCallback(window_, take_key);
    std::puts("Up and Down double and halve the people, C colours them by clip, F follows one, and Escape ends.");
  }

  ~Window() override { glfwTerminate(); }

  std::optional<float> begin_frame(Settings& settings) override {
    glfwSetWindowUserPointer(window_, &settings);
    glfwPollEvents();
    if (glfwWindowShouldClose(window_) != 0) return std::nullopt;
    glfwGetFramebufferSize(window_, &width_, &height_);
    glViewport(0, 0, width_, height_);
    const double before = std::exchange(seconds_, glfwGetTime());
    return static_cast<float>(std::min(seconds_ - before, 0.1));  // Longer steps would upset the steering.
  }

  float aspect() const override { return static_cast<float>(width_) / static_cast<float>(std::max(height_, 1)); }

  void end_frame(const std::string& caption) override {
    glfwSetWindowTitle(window_, caption.c_str());
    glfwSwapBuffers(window_);
  }

 private:
  static void take_key(GLFWwindow* window, int key, int /*scancode*/, int action, int /*modifiers*/) {
    if (action != GLFW_PRESS) return;
    Settings& settings = *static_cast<Settings*>(glfwGetWindowUserPointer(window));
    if (key == GLFW_KEY_UP) settings.people = std::min(settings.people * 2, Plaza::max_agents);
    if (key == GLFW_KEY_DOWN) settings.people = std::max(settings.people / 2, 1);
    if (key == GLFW_KEY_C) settings.colour_by_clip = !settings.colour_by_clip;
    if (key == GLFW_KEY_F) settings.follow = !settings.follow;
    if (key == GLFW_KEY_ESCAPE) glfwSetWindowShouldClose(window, GLFW_TRUE);
  }

  GLFWwindow* window_ = nullptr;
  int width_ = 1, height_ = 1;
  double seconds_ = 0;
};

class Folder : public Screen {
 public:
  Folder(std::filesystem::path folder, int frames, int width, int height)
      : folder_(std::move(folder)), frames_(frames), width_(width), height_(height) {
    std::filesystem::create_directories(folder_);
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr);
    const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 3, EGL_NONE};
    const bool has_api = eglInitialize(display, nullptr, nullptr) == EGL_TRUE && eglBindAPI(EGL_OPENGL_API) == EGL_TRUE;
    EGLContext context =
        has_api ? eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, version) : EGL_NO_CONTEXT;
    if (context == EGL_NO_CONTEXT) throw std::runtime_error("EGL gives no OpenGL 3.3 without a display; Mesa's does");
    eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context);
    GLuint framebuffer = 0;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    attach(GL_COLOR_ATTACHMENT0, GL_RGB8);
    attach(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT24);
    glViewport(0, 0, width, height);
  }

  std::optional<float> begin_frame(Settings& /*settings*/) override {
    return frame_ < frames_ ? std::optional(0.04f) : std::nullopt;
  }

  float aspect() const override { return static_cast<float>(width_) / static_cast<float>(height_); }

  void end_frame(const std::string& caption) override {
    const std::filesystem::path path = folder_ / (std::to_string(1000 + frame_++).substr(1) + ".ppm");
    std::ofstream file(path, std::ios::binary);
    file << "P6\n" << width_ << ' ' << height_ << "\n255\n";
    std::vector<char> row(3 * static_cast<std::size_t>(width_));
    for (int y = height_; y-- > 0;) {
      glReadPixels(0, y, width_, 1, GL_RGB, GL_UNSIGNED_BYTE, row.data());
      file.write(row.data(), std::ssize(row));
    }
    if (!file.flush()) throw std::runtime_error(path.string() + " cannot be written");
    std::puts(caption.c_str());
  }

 private:
  void attach(GLenum attachment, GLenum format) const {
    GLuint buffer = 0;
    glGenRenderbuffers(1, &buffer);
    glBindRenderbuffer(GL_RENDERBUFFER, buffer);
    glRenderbufferStorage(GL_RENDERBUFFER, format, width_, height_);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, buffer);
  }

  std::filesystem::path folder_;
  int frames_, width_, height_;
  int frame_ = 0;
};

}  // namespace

std::unique_ptr<Screen> open_window(int width, int height) { return std::make_unique<Window>(width, height); }

std::unique_ptr<Screen> open_folder(const std::string& folder, int frames, int width, int height) {
  return std::make_unique<Folder>(folder, frames, width, height);
}
