-- Begins a roll call, which lasts ARGV[1] seconds.
redis.call('HSET', KEYS[1], '', '') -- first, so that a Redis that is out of memory refuses it
for _, name in ipairs(redis.call('HKEYS', KEYS[1])) do
  if name ~= '' then redis.call('HDEL', KEYS[1], name) end
end
redis.call('EXPIRE', KEYS[1], ARGV[1])
