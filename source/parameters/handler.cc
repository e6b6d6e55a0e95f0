// deal.II's ParameterHandler checks and stores every value, whichever file or option gave it.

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

    /// Each entry's action stores its value.
    void declare(dealii::ParameterHandler &handler, const std::vector<ParameterKey> &keys)
    {
      for (const ParameterKey &key : keys)
      {
        enter_section(handler, key);
        handler.declare_entry(key.name(), key.value.write(), *key.value.pattern,
                              key.description + " Values: " + key.value.allowed + ".");
        handler.add_action(key.name(), key.value.store);
        leave_section(handler, key);
      }
    }
  } // namespace

  void assign(const std::vector<ParameterKey> &keys, const std::vector<Assignment> &assignments)
  {
    dealii::ParameterHandler handler;
    declare(handler, keys);
    for (const auto &[path, text, origin] : assignments)
    {
      const ParameterKey &key = find_key(keys, path, origin);
      enter_section(handler, key);
      try
      {
        handler.set(key.name(), key.value.respell(text));
      }
      catch (const dealii::ParameterHandler::ExcValueDoesNotMatchPattern &)
      {
        throw InputError(origin + ": " + key.complaint(text));
      }
      if (text.find('\0') != std::string::npos)
        throw InputError(origin + ": " + key.complaint(text));
      leave_section(handler, key);
    }
  }

  void check_values(const std::vector<ParameterKey> &keys)
  {
    for (const ParameterKey &key : keys)
      if (const std::string text = key.value.write();
          !key.value.pattern->match(text) || text.find('\0') != std::string::npos)
        throw InputError(key.complaint(text));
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
