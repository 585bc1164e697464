function [run, instance] = uflab_client(channel)
%UFLAB_CLIENT  Has uflab evaluate and count for a search in MATLAB or Octave.
%   Copy this file beside your own. It is tested in Octave, and not in MATLAB.
%
%   RUN = UFLAB_CLIENT(CHANNEL) takes the command's {channel}, seeds rand, randi
%   and randn, and starts the run's clock. RUN has:
%
%     sites, customers, seed
%     max_iterations, max_evaluations, max_seconds    Inf if not set
%     evaluate(X)       The costs, as a column, of the rows of X, which have a 0
%                       or 1 for each site. Inf if a customer is left unserved.
%                       Once the run is over, it ends the search with the error
%                       uflab:stop, which is no failure.
%     next_iteration()  Starts an iteration, or is false when the run is over.
%     log(NAME, VALUE)  Stores a measurement of your own with the run. NAME is
%                       one word.
%
%   [RUN, INSTANCE] = UFLAB_CLIENT(CHANNEL) also gives INSTANCE.fixed_costs, a
%   column, and INSTANCE.service_costs, with a row for each site.

  pipes.requests = fopen([channel '/requests'], 'w');
  pipes.replies = fopen([channel '/replies'], 'r');
  if pipes.requests < 0 || pipes.replies < 0
    error('uflab:channel', 'uflab_client needs the {channel} of a command that uflab runs');
  end
  pipes.needs_flush = exist('OCTAVE_VERSION', 'builtin') ~= 0;

  if nargout > 1
    costs = sscanf(ask(pipes, 'costs'), '%f');
    sites = costs(1);
    instance.fixed_costs = costs(3:sites + 2);
    instance.service_costs = reshape(costs(sites + 3:end), costs(2), sites)';
  end

  % Loading rng takes milliseconds, which shouldn't be charged to the run.
  rng(0);
  start = sscanf(ask(pipes, 'start'), '%f');
  run = struct('sites', start(1), 'customers', start(2), 'seed', start(3), ...
               'max_iterations', start(4), 'max_evaluations', start(5), 'max_seconds', start(6));
  run.evaluate = @(solutions) evaluate(pipes, start(1), solutions);
  run.next_iteration = @() strncmp(ask(pipes, 'next'), ' go', 3);
  run.log = @(name, value) log_value(pipes, name, value);
  rng(run.seed);
end

function costs = evaluate(pipes, sites, solutions)
  if sites > 1 && iscolumn(solutions)
    solutions = solutions';
  end
  if size(solutions, 2) ~= sites || any(solutions(:) ~= 0 & solutions(:) ~= 1)
    error('uflab:solution', 'a solution must have a 0 or 1 for each of the %d sites', sites);
  end
  words = [32 * ones(1, size(solutions, 1)); 48 + full(double(solutions'))];
  reply = ask(pipes, ['evaluate' char(words(:)')]);
  if strncmp(reply, ' stop', 5)
    error('uflab:stop', 'the run is over');
  end
  costs = sscanf(reply, '%f');
end

function log_value(pipes, name, value)
  name = char(name);
  if any(isspace(name)) || ~isscalar(value) || ~isreal(value)
    error('uflab:log', 'log takes a name of one word, and one real number');
  end
  ask(pipes, sprintf('log %s %.17g', name, value));
end

function reply = ask(pipes, request)
  fwrite(pipes.requests, [request char(10)]);
  if pipes.needs_flush
    fflush(pipes.requests);
  end
  % With '*char', MATLAB would read ahead to detect an encoding, and wait for ever.
  bytes = sscanf(fread(pipes.replies, [1 12], 'uint8=>char'), '%f');
  reply = fread(pipes.replies, [1 bytes], 'uint8=>char');
end
