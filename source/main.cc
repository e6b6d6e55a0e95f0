#include <globemodes/app/commands.h>

int main(int argc, char **argv)
{
  return globemodes::run_program(argc, argv);
}
