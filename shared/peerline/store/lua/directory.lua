-- Sets fields of the directory, if none has changed since it was read. ARGV: for each, its name, the value that was
-- read and the new one. An empty value is an absent field.
for at = 1, #ARGV, 3 do
  local held = redis.call('HGET', KEYS[1], ARGV[at]) or ''
  if held ~= ARGV[at + 1] and held ~= ARGV[at + 2] then return 0 end
end
for at = 1, #ARGV, 3 do
  if ARGV[at + 2] == '' then redis.call('HDEL', KEYS[1], ARGV[at]) else redis.call('HSET', KEYS[1], ARGV[at], ARGV[at + 2]) end
end
return 1
