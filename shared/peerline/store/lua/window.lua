-- For each issuer, reads the part of its log that its uncalculated entries can affect or lean on.
-- It stops after the issuer with which it has read enough entries.
-- ARGV: the look-back in months, how many are enough, then pairs of an issuer and whether to take its whole log.
local log_of, sizes_of, calculated, counts = unpack(KEYS)
local lookback, WIDTH, FOREVER = tonumber(ARGV[1]), 13, 100000

local function window(issuer, whole)
  local sizes = redis.call('GET', sizes_of .. issuer) or ''
  local length, done = #sizes / WIDTH, tonumber(redis.call('HGET', calculated, issuer) or 0)
  if length ~= redis.call('LLEN', log_of .. issuer) then
    error('the index of ' .. issuer .. ' does not match its log; run `peerline rebuild`', 0)
  end
  if length == 0 or (done >= length and not whole) then return {} end

  local months, seen, first, last, newest, revised = {}, {}, FOREVER, 0, 0, 0
  for position = 1, length do
    local month = struct.unpack('<H', sizes, (position - 1) * WIDTH + 1)
    months[position], newest = month, math.max(newest, month)
    -- After a withdrawal, any earlier statement may be the one that counts.
    if month == 0 then whole = true end
    if position > done then
      -- A revision may give its calendar year back to an earlier year end.
      if seen[month] then revised = 1 end
      first, last = math.min(first, seen[month] and month - 11 or month), math.max(last, month + lookback)
    end
    seen[month] = true
  end
  if whole then first, last, revised = -FOREVER, FOREVER, 1 end

  -- Statements up to eleven months later decide which one stands for a calendar year.
  local low, high, from, to = first - lookback, last + 11, nil, nil
  for position = 1, length do
    if months[position] >= low and months[position] <= high then from, to = from or position, position end
  end
  local entries = {}
  for offset, entry in ipairs(redis.call('LRANGE', log_of .. issuer, from - 1, to - 1)) do
    local month = months[from + offset - 1]
    if month >= low and month <= high then entries[#entries + 1] = entry end
  end
  local tip = redis.sha1hex(string.sub(entries[#entries], 1, 400))
  return {length, math.max(0, length - done), first, last, newest, revised, tip, entries}
end

local windows, wanted = {}, tonumber(ARGV[2])
for at = 3, #ARGV, 2 do
  windows[#windows + 1] = window(ARGV[at], ARGV[at + 1] == '1')
  wanted = wanted - #(windows[#windows][8] or {})
  if wanted <= 0 then break end
end
return {tonumber(redis.call('HGET', counts, 'epoch') or 0), windows}
