-- Answers a roll call, if one is being taken. ARGV: the process's name, and what it has to say.
if redis.call('EXISTS', KEYS[1]) == 1 then redis.call('HSET', KEYS[1], ARGV[1], ARGV[2]) end
