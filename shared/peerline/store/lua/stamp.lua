-- Stamps a new store with the given fields, and leaves a stamped one untouched. Answers with the stamp.
if redis.call('EXISTS', KEYS[1]) == 0 then redis.call('HSET', KEYS[1], unpack(ARGV)) end
return redis.call('HGETALL', KEYS[1])
