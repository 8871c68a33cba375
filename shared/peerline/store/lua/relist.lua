-- Replaces the first ARGV[1] elements of a list with the other arguments, and keeps what has been added behind them.
redis.call('LTRIM', KEYS[1], ARGV[1], -1)
for at = #ARGV, 2, -1 do redis.call('LPUSH', KEYS[1], ARGV[at]) end
return #ARGV - 1
