-- Publishes issuers' ratios, moves their cursors and acknowledges the entries that asked for it, all at once.
-- Results carry the log's length, and the higher length wins downstream, so a log that has grown meanwhile is no
-- conflict. Only a log that a failover has cut back is; then nothing is written and 0 is returned.
local log_of, calculated, filings, ratios = unpack(KEYS)
local group, acks = ARGV[1], tonumber(ARGV[2])

for at = acks + 3, #ARGV, 4 do
  local entry = redis.call('LINDEX', log_of .. ARGV[at], ARGV[at + 1] - 1)
  if not entry or redis.sha1hex(string.sub(entry, 1, 400)) ~= ARGV[at + 2] then return 0 end
end
for at = acks + 3, #ARGV, 4 do
  local issuer, length, _, event = unpack(ARGV, at, at + 3)
  redis.call('XADD', ratios, '*', 'json', event)
  if tonumber(length) > tonumber(redis.call('HGET', calculated, issuer) or 0) then
    redis.call('HSET', calculated, issuer, length)
  end
end
redis.call('XACK', filings, group, unpack(ARGV, 3, acks + 2))
return 1
