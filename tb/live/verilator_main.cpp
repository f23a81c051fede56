// Follows verilator_model.h. A program that takes a live bench's commands from its standard input.

int main(int argc, const char** argv) {
  Model model(argc, argv);
  char* buffer = nullptr;
  size_t room = 0;
  while (!model.context.gotFinish() && getline(&buffer, &room, stdin) > 0) {
    const char* line = buffer;
    if (model.run(line) & Model::FLUSH) std::fflush(stdout);
  }
  return EXIT_SUCCESS;
}
