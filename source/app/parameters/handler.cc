// All use of deal.II's ParameterHandler, whose header is slow to compile.

#include "keys.h"

#include <globemodes/base/error.h>

#include <deal.II/base/parameter_handler.h>

#include <sstream>

namespace globemodes
{
  namespace
  {
    void enter_section(dealii::ParameterHandler &handler, const ParameterKey &key)
    {
      for (const std::string &name : section_names(key.section()))
        handler.enter_subsection(name);
    }

    void leave_section(dealii::ParameterHandler &handler, const ParameterKey &key)
    {
      for (std::size_t n = section_names(key.section()).size(); n > 0; --n)
        handler.leave_subsection();
    }

    /// Each entry's action stores its value, and throws InputError if that is not allowed.
    void declare(dealii::ParameterHandler &handler, const std::vector<ParameterKey> &keys)
    {
      for (const ParameterKey &key : keys)
      {
        enter_section(handler, key);
        handler.declare_entry(key.name(), key.value.write(), dealii::Patterns::Anything(),
                              key.description + " Values: " + key.value.allowed + ".");
        handler.add_action(key.name(),
                           [&key](const std::string &text)
                           {
                             if (!key.value.read(text))
                               throw InputError(key.complaint(text));
                           });
        leave_section(handler, key);
      }
    }
  } // namespace

  void assign(const std::vector<ParameterKey> &keys, const std::vector<Assignment> &assignments)
  {
    dealii::ParameterHandler handler;
    declare(handler, keys);
    for (const Assignment &assignment : assignments)
    {
      const ParameterKey &key = find_key(keys, assignment.key, assignment.origin);
      enter_section(handler, key);
      try
      {
        handler.set(key.name(), assignment.value);
      }
      catch (const InputError &error)
      {
        throw InputError(assignment.origin + ": " + error.what());
      }
      leave_section(handler, key);
    }
  }

  std::string to_documented_prm(const std::vector<ParameterKey> &keys)
  {
    dealii::ParameterHandler handler;
    declare(handler, keys);
    std::ostringstream text;
    handler.print_parameters(text, dealii::ParameterHandler::PRM |
                                     dealii::ParameterHandler::KeepDeclarationOrder);
    return text.str();
  }
} // namespace globemodes
