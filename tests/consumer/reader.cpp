// A program outside the project that imports the file that it is given.
#include <crowdblend/io/import.hpp>

int main(int argc, char** argv) {
  return argc == 2 && crowdblend::io::import_trees(argv[1])->trees.size() == 1 ? 0 : 1;
}
