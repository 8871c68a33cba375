-- Adds each argument to a stream as one entry.
for _, event in ipairs(ARGV) do redis.call('XADD', KEYS[1], '*', 'json', event) end
return #ARGV
