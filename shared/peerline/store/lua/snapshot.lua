-- A whole book, with the document and the last event of each cohort in ARGV, at one instant.
local book, benchmarks, cohorts = unpack(KEYS)
local found = {}
for at, field in ipairs(ARGV) do
  found[at] = {redis.call('HGET', benchmarks, field) or '', redis.call('HGET', cohorts, field) or ''}
end
return {redis.call('HGETALL', book), found}
