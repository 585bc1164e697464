uflab_library(io FOLDERS formats tables catalogue solution
  APART catalogue/catalogue.cpp  # Python's solver takes only the list of known optima.
  USES uflab_solver uflab_support)
uflab_optimise_fully(uflab_io)
uflab_check_layer(io)
