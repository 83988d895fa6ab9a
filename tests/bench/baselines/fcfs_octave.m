% The least mean_jobs + price * mu1 of M/G/1 under FCFS, by qsmg1 on blocks that fit in the cache.
% The moments are worked out once, for all arrival rates.
warning("off", "Octave:deprecated-syntax");
pkg load queueing
task = jsondecode(fileread(argv(){end}));
values = @(span) linspace(span.from, span.to, span.count);
qsmg1(0.5, 1, 2); % loads the function

start = cputime();
arrivals = values(task.arrival_rate);
mu1 = values(task.mu1)';
mu2 = values(task.mu2);
columns = ceil(16000 / numel(mu1));
best = inf(size(arrivals));
for first = 1:columns:numel(mu2)
  second_phase = 1 ./ mu2(first:min(first + columns - 1, end));
  work = 1 ./ mu1 + task.q * second_phase;
  square = 2 * (work ./ mu1 + task.q * second_phase .^ 2);
  for i = 1:numel(arrivals)
    [~, ~, jobs] = qsmg1(arrivals(i), work, square);
    best(i) = min(best(i), min(min(jobs, [], 2) + task.price * mu1));
  end
end
printf("%.17g\n", cputime() - start, best);
