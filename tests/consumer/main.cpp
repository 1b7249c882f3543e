int run_job();

int main() { return run_job(); }
