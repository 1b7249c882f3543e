// A small pool of std::thread, which stands in for an engine's job system.
#pragma once

#include <condition_variable>
#include <crowdblend/kernel.hpp>
#include <mutex>
#include <thread>
#include <vector>

/// Runs one set of tasks at a time, so only one thread may make calls on it at once. That thread is a worker too.
class WorkerPool {
 public:
  explicit WorkerPool(std::size_t workers) {
    while (threads_.size() + 1 < workers) threads_.emplace_back([this] { serve(); });
  }

  ~WorkerPool() {
    {
      const std::lock_guard lock(mutex_);
      stopping_ = true;
    }
    has_tasks_.notify_all();
    for (std::thread& thread : threads_) thread.join();
  }

  /// All that crowdblend needs to know of a job system.
  crowdblend::ThreadPool for_crowdblend() {
    const auto forward = [](void* context, std::size_t count, Task task, void* job) {
      static_cast<WorkerPool*>(context)->run(count, task, job);
    };
    return {.run = forward, .context = this, .workers = threads_.size() + 1};
  }

 private:
  using Task = crowdblend::ThreadPool::Task;

  void run(std::size_t count, Task task, void* job) {
    std::unique_lock lock(mutex_);
    task_ = task;
    job_ = job;
    unstarted_ = count;
    unfinished_ = count;
    has_tasks_.notify_all();
    while (unstarted_ > 0) run_one(lock);
    all_finished_.wait(lock, [this] { return unfinished_ == 0; });
  }

  void serve() {
    std::unique_lock lock(mutex_);
    while (true) {
      has_tasks_.wait(lock, [this] { return stopping_ || unstarted_ > 0; });
      if (stopping_) return;
      run_one(lock);
    }
  }

  /// `task_` and `job_` do not change while a task is unfinished, so they can be read without the lock.
  void run_one(std::unique_lock<std::mutex>& lock) {
    const std::size_t index = --unstarted_;
    lock.unlock();
    task_(job_, index);
    lock.lock();
    if (--unfinished_ == 0) all_finished_.notify_one();
  }

  std::mutex mutex_;
  std::condition_variable has_tasks_;
  std::condition_variable all_finished_;
  Task task_ = nullptr;
  void* job_ = nullptr;
  std::size_t unstarted_ = 0;
  std::size_t unfinished_ = 0;
  bool stopping_ = false;
  std::vector<std::thread> threads_;
};
