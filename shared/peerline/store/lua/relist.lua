-- Replaces the head of a list, and keeps what has been added behind it. ARGV: the length of that head, the SHA-1 of its
-- elements joined by newlines, and the new elements. A head that has changed is left alone, and so a repeat is safe.
local length = tonumber(ARGV[1])
local function head(count) return table.concat(count > 0 and redis.call('LRANGE', KEYS[1], 0, count - 1) or {}, '\n') end
if redis.sha1hex(head(length)) ~= ARGV[2] then return 0 end
-- The old head may be the start of the new one, and so match a second time.
if #ARGV - 2 >= length and head(#ARGV - 2) == table.concat(ARGV, '\n', 3) then return 0 end
redis.call('LTRIM', KEYS[1], length, -1)
for at = #ARGV, 3, -1 do redis.call('LPUSH', KEYS[1], ARGV[at]) end
return 1
