-- Stores an API key's record (ARGV[2]) under its id (ARGV[1]) if it is new, or if it revokes (ARGV[3]) a live key.
local held = redis.call('HGET', KEYS[1], ARGV[1])
local replaces = not held or (ARGV[3] == '1' and cjson.decode(held).revoked_at == cjson.null)
local record = replaces and ARGV[2] or held
-- A write even for a repeat, so that a WAIT after it covers the first one too.
redis.call('HSET', KEYS[1], ARGV[1], record)
return record
